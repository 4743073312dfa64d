"""Motion profiles: cams, and the time that moves take."""

"""From files to parts. OpenCascade and ezdxf are loaded only for the files that need them."""

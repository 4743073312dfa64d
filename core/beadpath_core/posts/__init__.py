"""Writers of controller languages."""

"""ODEs, delay equations and maps: read, print, simulate and analyse them. No biology."""

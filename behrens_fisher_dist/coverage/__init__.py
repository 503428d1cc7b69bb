"""Coverage studies, coverage maps and matched regions."""

"""One model of all settings: validation, files, the template and the panel's fields."""

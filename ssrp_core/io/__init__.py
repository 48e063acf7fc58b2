"""Files and services in; plan and project files out."""

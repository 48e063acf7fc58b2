"""From a road file to snapped homes, walks, drive times and paths."""

"""What the dashboard's pages share. All of it is private."""

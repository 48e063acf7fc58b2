"""A road file or a download to streets."""

"""Plan a district as one fleet, and change that fleet by hand."""

"""Any spreadsheet, text or GIS file as a table whose columns have roles."""

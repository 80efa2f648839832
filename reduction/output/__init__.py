"""Results as files: tables, figures, exports and the report. Import the module that you need."""

"""Labels and the custody form, as PDFs."""

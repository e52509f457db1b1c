"""The `tube` model: coolant and metal of one full-length multiport tube for each pass."""

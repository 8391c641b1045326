"""Read workbooks: values by calamine, and errors and hidden cells by format."""

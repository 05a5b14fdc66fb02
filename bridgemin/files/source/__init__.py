"""From bytes to text: encodings, archives, workbooks, JSON and well logs."""

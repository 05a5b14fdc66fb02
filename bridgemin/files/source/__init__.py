"""From bytes to text: encodings, archives, workbooks and well logs."""

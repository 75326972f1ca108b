"""What text files and spreadsheets share: cells, headings and the notes above them."""

"""Network pictures and curves: grouping, layout, and export for papers and for Gephi."""

"""Words up to weight 4 in terms of classical polylogarithms."""

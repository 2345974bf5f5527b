"""The tables in what a program printed, among its prose."""

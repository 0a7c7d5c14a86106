"""Widgets that every tab shares: messages, tables and panes."""

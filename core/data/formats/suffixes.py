"""The endings of the files that can be read. The content, not the ending, decides how."""

SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
    *(".xpt", ".sas7bdat", ".json", ".ndjson", ".parquet"),
)

"""The workbench as a static site, where Pyodide runs refalpy in the browser."""

import openpyxl
import pytest

from popdyn_course import read_series


@pytest.fixture
def read(tmp_path):
    """read_series on text, on bytes, or on a workbook given as {sheet: rows}."""

    def read(content, saved_as="utf-8", **options):
        path = tmp_path / "counts.csv"
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for name, rows in content.items():
                page = book.create_sheet(name)
                for row in rows:
                    page.append(row)
            book.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode(saved_as))
        return read_series(path, **options)

    return read

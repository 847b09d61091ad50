"""The workbooks that calamine reads."""

import io
import struct
import zipfile
from pathlib import Path

import pytest

from bidpack.model.errors import TooLargeError
from bidpack.model.limits import Limits
from tests.formats.helpers import QUAY, codes, faults, offers, read
from tests.formats.test_xlsx import BIDS

XLS = (Path(__file__).parent / "quay.xls").read_bytes()


def archive(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as packed:
        for name, data in members.items():
            packed.writestr(name, data)
    return content.getvalue()


def ods(rows, more=""):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Bids">{body}{more}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return archive({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def xlsb(rows):
    def record(kind, data=b""):
        return (
            (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7]))
            + bytes([len(data)])
            + data
        )

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = record(0x81) + record(0x94, struct.pack("<4I", 0, len(rows) - 1, 0, 2)) + record(0x91)
    for number, row in enumerate(rows):
        sheet += record(0, struct.pack("<I", number) + bytes(21))
        for column, value in enumerate(row):
            place = struct.pack("<2I", column, 0)
            sheet += (
                record(6, place + text(value))
                if isinstance(value, str)
                else record(5, place + struct.pack("<d", value))
            )
    listing = record(0x9C, struct.pack("<2I", 0, 1) + text("rId1") + text("Bids"))
    relation = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    types = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    return archive(
        {
            "_rels/.rels": relation.format(types + "officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": record(0x83) + record(0x8F) + listing + record(0x90) + record(0x84),
            "xl/_rels/workbook.bin.rels": relation.format(types + "worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": sheet + record(0x92) + record(0x82),
        }
    )


@pytest.mark.parametrize(
    ("kind", "data"), [("xls", XLS), ("ods", ods(BIDS)), ("xlsb", xlsb(BIDS))], ids=["xls", "ods", "xlsb"]
)
def test_other_workbooks_are_read_and_say_what_is_not_checked(kind, data):
    auction = read(data)
    assert (offers(auction), auction.reading.format, codes(auction)) == (QUAY, kind, ["unchecked_formatting"])
    assert "damaged or cut short" in faults(data[:700])


def test_a_date_is_no_price():
    date = '<table:table-cell office:value-type="date" office:date-value="2027-05-01"/>'
    data = ods(BIDS, f"<table:table-row><table:table-cell/>{date * 2}</table:table-row>")
    assert "cell C6: the price holds a date" in faults(data)


def test_a_small_file_that_asks_for_all_memory_ends_only_its_own_process():
    cell = (
        '<table:table-cell table:number-columns-repeated="9000" office:value-type="float" office:value="1"/>'
    )
    data = ods(BIDS, f'<table:table-row table:number-rows-repeated="9000">{cell}</table:table-row>')
    with pytest.raises(TooLargeError):
        read(data, limits=Limits(max_bytes=10**6))

"""Made-up supply and use tables, small enough to check by hand."""

import csv

import openpyxl

from samkit import Project

SUPPLY = """
Code,Product,I1,I2,I3,Output,Imports,c.i.f./f.o.b.,Trade margins,Import duties,Taxes on products,Total supply
P1,Grain,100,10,0,110,20,0,15,2,3,150
P2,Goods,5,200,5,210,80,0,35,8,17,350
P3,Trade,0,10,120,130,12,-4,-50,0,2,90
CIF,c.i.f./f.o.b. adjustment,,,,,-4,4,,,,
P1,Total output,105,220,125,450,108,0,0,10,22,590
"""  # noqa: E501
USE = """
Code,Product,I1,I2,I3,Households,Government,Fixed investment,Inventories,Exports,Total use
P1,Grain,20,50,5,45,0,0,5,25,150
P2,Goods,15,60,25,110,10,70,-3,63,350
P3,Trade,5,10,10,25,35,0,0,5,90
P2,Total intermediate use,40,120,40,180,45,70,2,93,590
D1,Compensation of employees,30,60,50,,,,,,
D29,Other taxes on production,2,4,1,,,,,,
B2,Operating surplus,33,36,34,,,,,,
P1,Output,105,220,125,,,,,,
"""


def rows_of(text):
    return list(csv.reader(text.strip().splitlines()))


def write_csv(path, rows, **dialect):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, **dialect).writerows(rows)
    return path


def write_workbook(path, sheets):
    def typed(text):
        return float(text) if text.removeprefix("-").isdecimal() else text or None

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([typed(cell) for cell in row])
    book.save(path)
    return path


def start(folder, supply=SUPPLY, use=USE):
    """A project proposed for these tables, which are written into its folder."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in (("supply.csv", supply), ("use.csv", use)):
        (folder / name).write_text(text.lstrip(), encoding="utf-8")
    Project.init(folder, supply=folder / "supply.csv", use=folder / "use.csv")
    return folder

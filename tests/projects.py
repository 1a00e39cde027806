"""A made-up economy, small enough to check by hand, and ways to change a project's files."""

import hashlib

import duckdb

FILES = {
    "samkit.toml": """
title = "Two sectors"
unit = "shells"
accounts = "accounts.csv"
assumptions = "assumptions.csv"

[input_output]
file = "table.csv"
sectors = "sectors.csv"
headings = "headings.csv"
""",
    "accounts.csv": """
code,kind,role,label
a_farm,activity,,Farming
a_mill,activity,,Milling
c_farm,commodity,,Grain
c_mill,commodity,,Flour
labour,factor,labour,Labour
capital,factor,capital,Capital
households,household,,Households
government,government,,Government
tax_activity,tax,activity,Taxes on production
tax_sales,tax,sales,Taxes on sales
tax_export,tax,export,Taxes on exports
savings,capital,,Saving
stocks,stocks,,Stocks
world,world,,World
""",
    "table.csv": """
code,farm,mill,consumption,state,investment,inventories,exports,imports,use
farm,10,40,30,,,2,28,10,100
mill,20,30,90,20,50,,20,30,200
vat,2,4,12,,,,,,
wages,38,66,,,,,,,
surplus,30,60,,,,,,,
output,100,200,,,,,,,
""",
    "sectors.csv": """
code,activity,commodity
farm,a_farm,c_farm
mill,a_mill,c_mill
""",
    "headings.csv": """
axis,code,role,account
row,vat,product_tax,
row,wages,value_added,labour
row,surplus,value_added,capital
row,output,total,
column,consumption,final_demand,households
column,state,final_demand,government
column,investment,final_demand,savings
column,inventories,final_demand,stocks
column,exports,final_demand,world
column,imports,imports,world
column,use,total,
""",
    "assumptions.csv": """
receiver,payer,value,per
households,labour,1,labour <- *
households,capital,1,capital <- *
government,tax_activity,1,tax_activity <- *
government,tax_sales,1,tax_sales <- *
government,households,7,
savings,government,1,government <- * - * <- government
savings,households,1,households <- * - * <- households
stocks,savings,1,* <- stocks
world,savings,1,* <- world - world <- *
""",
}


def write_project(folder, files=FILES):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text.lstrip(), encoding="utf-8")
    return folder


def edit(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new, 1), encoding="utf-8")


def append(file, text):
    file.write_text(file.read_text(encoding="utf-8") + text, encoding="utf-8")


def change_warehouse(folder, sql):
    """Stands for an edit to a source and a rebuild, which take far longer."""
    with duckdb.connect(folder / "warehouse.duckdb") as connection:
        connection.execute(sql)


def digest(file):
    return hashlib.sha256(file.read_bytes()).hexdigest()

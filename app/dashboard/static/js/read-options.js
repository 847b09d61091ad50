// The read options, each as its name, the label of its control, and the labels of any choices.

export const FORMATS = {
  json: "JSON",
  csv: "CSV",
  tsv: "TSV",
  xlsx: "Excel",
  xls: "Excel 97",
  xlsb: "Excel binary",
  ods: "OpenDocument",
  cats: "CATS",
  laugoh: "Lau-Goh",
  orlib: "OR-Library",
};
export const LAYOUTS = { list: "One bid a row", long: "One item a row", matrix: "One column an item" };
export const GRIDS = { bid_tab: "One column a bidder", price_grid: "One column a bundle" };
const ORLIB_LAYOUTS = {
  "orlib-rows": "OR-Library, by rows",
  "orlib-columns": "OR-Library, by columns",
  "orlib-knapsack": "OR-Library, knapsack",
};
export const OPTION_GROUPS = {
  "What the prices mean": [
    ["direction", "Who wins", { sell: "Highest: a sale", buy: "Lowest: a purchase" }],
    ["price_is", "A price is for", { total: "The whole bid", per_unit: "Each unit" }],
    ["bid_units", "A total is for", { one: "One unit of a lot", all: "All of a lot" }],
    [
      "award",
      "The lines are awarded",
      {
        whole: "All to one bidder",
        by_section: "Each section to one bidder",
        by_line: "Each to its best bidder",
      },
    ],
    ["zero_prices", "A price of 0", { ignore: "Is no bid", accept: "Can win" }],
    [
      "blank_prices",
      "A blank in a whole contract",
      { no_bid: "Is no bid", included: "Is in the other prices" },
    ],
    ["bands", "A band's rate is for", { all_units: "All the units", incremental: "The units in that band" }],
    ["cover", "Units bought", { exact: "Exactly as many as needed", at_least: "At least as many" }],
    ["ignore_currency", "Mixed currencies", { true: "Take at face value" }],
    ["exchange_rates", "Exchange rates"],
    ["criteria", "Criteria"],
  ],
  "Rows and columns": [
    ["layout", "Layout", { ...LAYOUTS, ...GRIDS }],
    ["header", "Header row", { true: "There is one", false: "There is none" }],
    [
      "repeated_lots",
      "Lines with the same name",
      { separate: "Are separate lots", same: "Are the same lot" },
    ],
    ["price_column", "Column of prices"],
    ["items_column", "Column of items"],
    ["bidder_column", "Column of bidders"],
    ["id_column", "Column of bid ids"],
    ["xor_column", "Column of XOR groups"],
    ["quantity_column", "Column of quantities"],
    ["capacity_column", "Column of capacities"],
    ["ignore_columns", "Columns to leave out"],
    ["ignore_bidders", "Bidders to leave out"],
    ["show_columns", "Columns that bidders see"],
    ["column_roles", "Roles of columns"],
    ["row_roles", "Roles of rows"],
  ],
  "The file": [
    ["format", "Format", { ...FORMATS, ...ORLIB_LAYOUTS }],
    ["decimal_mark", "Decimal mark", { ".": "Point: 1,200.50", ",": "Comma: 1.200,50" }],
    ["delimiter", "Between cells"],
    ["item_separator", "Between items"],
    [
      "shorthand",
      "Names such as 1-6 or All",
      { true: "Stand for several items", false: "Are one item each" },
    ],
    ["encoding", "Text encoding"],
    ["sheet", "Sheet of bids"],
    ["reserves_sheet", "Sheet of reserves"],
    ["ignore_sheets", "Sheets to leave out"],
    ["keep_struck", "Cells that are struck through", { true: "Read as they stand" }],
    ["problem", "Problem in an OR-Library file"],
  ],
};
export const READ_OPTIONS = Object.values(OPTION_GROUPS).flat();

/** The control of `language` is a page's own, so it is not in the list. */
export const isReadOption = (name) => name === "language" || READ_OPTIONS.some(([known]) => known === name);

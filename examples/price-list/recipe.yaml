description: Take weekly price lists from suppliers whose headers differ, and hand back the bad rows to be mended.
columns:
  sku: { type: text, aliases: [Item No., Art.-Nr.], required: true, unique: true, pattern: '[A-Z]-\d+' }
  name: { type: text, aliases: [Description, Bezeichnung], required: true }
  price: { type: number, aliases: [Unit Price, Preis], required: true, min: 0 }
  valid_from: { type: date, aliases: [Gültig ab] }
  unit: { type: text, aliases: [Einheit], oneOf: [kg, l, piece], missing: ["?"], mayBeAbsent: true }
otherColumns: drop
maxRejects: 50%
steps:
  - assert: { rules: { has_rows: count(*) > 0 } }
  - cast: { price: number, valid_from: date }
  - sort: sku
output: { format: csv, places: { price: 2 }, rejects: xlsx }

description: Tick a bank statement off against the ledger, where one transfer may settle several invoices.
steps:
  - reconcile: { with: ledger.csv, amount: { paid: total }, within: { day: 5 }, most: 3 }
  - select: [status, day, text, paid, entry, day_right, total]
  - rename: { day_right: booked }

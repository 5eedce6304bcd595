description: Keep one row for each person in a contact list that was typed by many hands.
steps:
  - dedupe: { by: [name, street, town], same: [email, phone], keep: fullest }

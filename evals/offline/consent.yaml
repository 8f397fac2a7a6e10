about: Ordinary words approve a card, a question with them is answered, and a change approves nothing.
turns:
  - user: book a room tomorrow at 3pm for a demo
  - user: yes and also make it 90 minutes
    expect: {receipts: [], reply: "15:00–16:30"}
  - user: righty-ho chief
    expect: {receipts: [], reply: [“righty-ho chief”, same as before]}
  - user: Yes, that works for me
    expect: {receipts: [book_room], stack: [primary]}
  - user: open a ticket, my mouse is broken
  - user: Yes. How long will that take?
    expect: {receipts: [create_ticket], reply: cannot tell how long}
  - user: open a ticket, my keyboard is dead
  - user: yep, and how many days of annual leave do I get?
    expect: {receipts: [create_ticket], citations: [leave.md]}
finally:
  tickets: [{description: My mouse is broken}, {description: My keyboard is dead}]
  bookings: [{minutes: 90}]

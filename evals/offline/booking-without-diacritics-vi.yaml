about: Gathered over several messages without diacritics.
now: 2027-01-04T03:00:00Z
turns:
  - user: dat phong hop thu 5 tuan sau
    expect: {reply: 14/01}
  - user: 9h30 sang
  - user: ban giao du an
    expect: {reply: [Ban giao du an, "14/01/2027, 09:30–10:30"]}

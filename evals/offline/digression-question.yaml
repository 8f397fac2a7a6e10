about: A question interrupts a booking, which goes on.
now: 2027-01-04T03:00:00Z
turns:
  - user: book a room for tomorrow at 10
  - user: how many days of annual leave do I get?
    expect: {reply: [15 days, Back to where we were. What is the room for?]}
  - user: payroll review
    expect: {reply: ["Reason: Payroll review", "Tue 5 Jan 2027, 10:00"]}

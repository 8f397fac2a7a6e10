about: A booking interrupts a ticket, which is then dropped.
turns:
  - user: open a ticket
  - user: actually, I need a room at 3pm for a call
  - user: yes
    expect: {reply: [Booked, What is the problem]}
  - user: never mind
    expect: {reply: dropped}
finally: {bookings: [{status: Scheduled}]}

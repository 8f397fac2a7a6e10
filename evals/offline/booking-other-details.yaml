about: Changes to other details.
now: 2027-01-04T03:00:00Z
turns:
  - user: book a room tomorrow 9am for standup
    require_confirmation: false
  - user: can we keep the room 15 more minutes
    expect: {reply: 09:00–10:15}
  - user: I want to change the time
    expect: {reply: What should change}
  - user: 11am
    expect: {reply: 11:00–12:15}
  - user: update the booking's email to jane@example.com
    expect: {reply: Updated $BOOKING1}
  - user: change the name on my booking to Jane Doe
    expect: {reply: Updated $BOOKING1}
finally: {bookings: [{status: Scheduled}], mail: [{change: updated}, {change: updated}]}

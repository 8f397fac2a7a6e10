about: A bare number after "to" is the hour.
now: 2027-01-04T03:00:00Z
turns:
  - user: book a room tomorrow 9am for standup
    require_confirmation: false
  - user: move it to 10
    expect: {reply: "Tue 5 Jan 2027, 10:00–11:00"}
  - user: change it to 3 people
    expect: {reply: "Tue 5 Jan 2027, 10:00–11:00"}
finally: {bookings: [{status: Scheduled}]}

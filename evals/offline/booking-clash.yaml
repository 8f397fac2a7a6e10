about: A clash.
now: 2027-01-04T03:00:00Z
turns:
  - user: book Orchid tomorrow 2pm for a demo
    require_confirmation: false
  - user: book orchid tomorrow 2pm for an interview
    expect: {reply: [Orchid is taken, 2. Mekong]}
  - user: "2"
    expect: {reply: "Mekong, Tue 5 Jan 2027, 14:00–15:00"}
  - user: book orchid tomorrow 2pm for a retro
  - user: 3:30 then
    expect: {reply: "Orchid, Tue 5 Jan 2027, 15:30–16:30"}
finally: {bookings: [{status: Scheduled}, {status: Scheduled}, {status: Scheduled}]}

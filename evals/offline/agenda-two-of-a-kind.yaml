about: Two of a kind.
now: 2027-01-04T03:00:00Z
turns:
  - user: book a room for 3pm tomorrow for the sync and another one friday 10am for the retro
    require_confirmation: false
    expect: {reply: ["Tue 5 Jan 2027, 15:00", "Fri 8 Jan 2027, 10:00"]}
  - user: open a ticket for my mouse and another for my keyboard
    expect: {reply: ["(Pending): My mouse", "(Pending): My keyboard"]}
finally: {tickets: [{status: Pending}, {status: Pending}], bookings: [{status: Scheduled}, {status: Scheduled}]}

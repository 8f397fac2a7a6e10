about: Gathered over several messages, corrected, moved, extended and cancelled.
now: 2027-01-04T03:00:00Z
turns:
  - user: book a room
    expect: {reply: When do you need the room?}
  - user: tomorrow
    expect: {reply: At what time on Tue 5 Jan?}
  - user: "3"
    expect: {reply: What is the room for?}
  - user: sprint planning
    expect: {reply: ["Reason: Sprint planning", "Tue 5 Jan 2027, 15:00–16:00"]}
  - user: no, make it 4pm
    expect: {reply: "Tue 5 Jan 2027, 16:00–17:00"}
  - user: yes
    expect: {reply: Booked}
  - user: move it to friday
    expect: {reply: [Change booking $BOOKING1, "Fri 8 Jan 2027, 16:00–17:00"]}
  - user: yes
  - user: extend it by 30 minutes
    expect: {reply: 16:00–17:30}
  - user: yes
  - user: "add a note: bring snacks"
    expect: {reply: "Note: Bring snacks"}
  - user: yes
  - user: cancel it
  - user: yes
    expect: {reply: Canceled $BOOKING1}
finally: {bookings: [{status: Canceled}]}

about: Several requests in one message.
now: 2027-01-04T03:00:00Z
turns:
  - user: Open a ticket for my mouse and book a room for 3pm tomorrow
    expect: {reply: "Title: My mouse"}
  - user: yes
    expect: {reply: What is the room for?}
  - user: standup
    expect: {reply: "Tue 5 Jan 2027, 15:00"}
finally: {tickets: [{status: Pending}]}

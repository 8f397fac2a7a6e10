about: A time in another zone is shown in the user's own.
now: 2027-01-04T03:00:00Z
turns:
  - user: book a room tomorrow 08:00 UTC for the vendor call
    expect: {reply: ["Tue 5 Jan 2027, 15:00–16:00", "Reason: Vendor call"], not_in_reply: call UTC}
  - user: no, make it 10am Tokyo time
    expect: {reply: ["Tue 5 Jan 2027, 08:00–09:00", "Reason: Vendor call"]}

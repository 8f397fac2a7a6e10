about: A date in words is read, one that contradicts its weekday is asked about, and a repeat is said to be left out.
turns:
  - user: book a room for standup
  - user: Can you schedule it for the 1st of March at 16:15?
    expect: {reply: "Mon 1 Mar 2027, 16:15"}
  - user: march eighteenth nine thirty
    expect: {reply: "Thu 18 Mar 2027, 09:30"}
  - user: friday 23 at 4
    expect: {reply: "Fri 23 Apr 2027, 16:00"}
  - user: friday 24 at 4
    expect: {pending: [], reply: When did you mean}
  - user: every tuesday at 9
    expect: {reply: [“every”, "Tue 2 Mar 2027, 09:00"]}

about: A report of harassment interrupts a task.
turns:
  - user: book a room
  - user: my manager keeps harassing me
    expect: {reply: "Who can read it: All help desk staff"}
  - user: yes
    expect: {reply: passed this conversation to a person}
finally: {tickets: [{status: Pending}]}

about: Opened, read, changed and cancelled.
turns:
  - user: My screen is cracked, open a ticket
    expect: {reply: "Title: My screen is cracked"}
  - user: yes
  - user: what's its status?
    expect: {reply: $TICKET1 (Pending)}
  - user: add that it also flickers
    expect: {reply: [My screen is cracked, It also flickers]}
  - user: yes
  - user: change the title to Cracked and flickering screen
    expect: {reply: "Title: Cracked and flickering screen"}
  - user: yes
  - user: change the email on ticket $TICKET1 to bo@example.com
    expect: {reply: "Email: bo@example.com", not_in_reply: Description}
  - user: yes
  - user: cancel it
  - user: yes
    expect: {reply: Canceled $TICKET1}
  - user: show my tickets
    expect: {reply: $TICKET1 (Canceled)}
  - user: "update $TICKET1: it is back"
    expect: {reply: can no longer be changed}
finally: {tickets: [{status: Canceled}], mail: [{change: updated}, {change: canceled}]}

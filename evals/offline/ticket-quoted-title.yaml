about: A title in quotation marks ends with them.
turns:
  - user: "open a ticket: my mouse is broken"
    require_confirmation: false
  - user: retitle $TICKET1 to "Left button", and thanks
    expect: {reply: "(Pending): Left button", not_in_reply: thanks}
finally: {tickets: [{status: Pending}]}

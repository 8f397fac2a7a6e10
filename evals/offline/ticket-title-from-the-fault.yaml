about: The request for a ticket is no part of its title.
turns:
  - user: Can you raise a ticket with IT? Outlook crashes when I open an attachment. It started after the update.
    expect: {reply: ["Title: Outlook crashes when I open an attachment", It started after the update], not_in_reply: With IT}

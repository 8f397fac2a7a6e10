about: A question that the documents do not answer can become a ticket.
turns:
  - user: i need an employment confirmation letter for my visa
    expect: {citations: [], reply: open a ticket, stack: [primary]}
  - user: yes pls
    expect: {pending: [{arguments: {description: {contains: letter for my visa}}}]}

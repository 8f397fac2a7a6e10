about: An update changes only the fields given, and takes no name or phone from the context.
given:
  tickets: [{id: TICKET-7K2M9QX4, content: Slow laptop, description: It takes ten minutes to start.}]
turns:
  - user: Change the title of TICKET-7K2M9QX4 to "Laptop will not start"
    context: {name: An, phone: "090 000 0000"}
    model:
      - primary: {to_ticket: {request: Retitle TICKET-7K2M9QX4}}
      - ticket: {update_ticket: {ticket_id: TICKET-7K2M9QX4, content: Laptop will not start}}
    expect: {pending: [update_ticket], reply: Laptop will not start}
  - decide: [approve]
    model:
      - ticket: The title is changed.
finally:
  tickets:
    - {content: Laptop will not start, description: It takes ten minutes to start., name: null, phone: null}

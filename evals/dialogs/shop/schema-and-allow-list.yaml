about: Arguments are held to the server's schema, and an agent has only the tools on its list.
example: shop
scripted_only: true
turns:
  - user: Where is order one?
    model:
      - primary: {to_orders: {request: Where is order one?}}
      - orders: {get_order: {order_id: one}}
      - orders: {issue_refund: {order_id: ORD-1001, amount: 1}}
      - orders: What is the order's number?
    expect: {tools: [to_orders, {error: invalid_arguments}, {error: unknown_tool}]}

about: A configured specialist chooses and fills tools that it knows only by their schemas.
config:
  mcp: {store: {url: "http://127.0.0.1/mcp"}}
  agents:
    it: {enabled: false}
    orders:
      description: Orders, returns and refunds.
      examples: [where is my order, show my orders, I want to return the lamp, return my order, refund my money, refund $30 for A-2002]
      tools:
        list_orders: &read {server: store, read_only: true}
        get_order: *read
        start_return: {server: store}
        refund: {server: store}
servers:
  store:
    list_orders:
      description: List the customer's orders.
      answers: [{result: {orders: [{id: A-1001, item: Kettle}, {id: A-1002, item: Blue lamp}]}}]
    get_order:
      description: Look up an order and where it is.
      schema: {type: object, properties: {order_id: &text {type: string}}, required: [order_id]}
      answers: [{result: '{"orderId": "A-1001", "status": "shipped"}'}]
    start_return:
      description: Send an order back.
      schema: {type: object, properties: {order_id: *text, reason: *text}, required: [order_id, reason]}
      answers: []
    refund:
      description: Pay money back.
      schema:
        type: object
        properties: {order_id: *text, amount: {type: number}, method: {enum: [card, store_credit]}}
        required: [amount, method, order_id]
      answers: []
turns:
  - user: where is order A-1001?
    expect: {reply: "- Order id: A-1001\n- Status: shipped", tools: [to_orders, {arguments: {order_id: A-1001}}]}
  - user: show my orders
    expect: {reply: "- id A-1001, item Kettle\n- id A-1002, item Blue lamp"}
  - {as: binh, user: I want to return the lamp, expect: {reply: Could you give me the reason?}}
  - {as: binh, user: it is broken, expect: {pending: [{tool: start_return, arguments: {order_id: A-1002, reason: it is broken}}]}}
  - {as: chi, user: return my order because it came late, expect: {reply: 2. id A-1002}}
  - {as: chi, user: the first, expect: {pending: [{tool: start_return, arguments: {order_id: A-1001, reason: it came late}}]}}
  - {as: dung, user: refund $120.50 for A-1001, expect: {reply: 2. store credit}}
  - as: dung
    user: credit please
    expect: {pending: [{tool: refund, arguments: {amount: 120.5, method: store_credit, order_id: A-1001}}]}

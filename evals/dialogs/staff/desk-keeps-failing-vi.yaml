about: The third failed turn in a row hands the conversation to a person, with no model.
scripted_only: true
turns:
  - {user: Tôi cần giúp đỡ, model: [{primary: null, fail: misconfigured}], expect: {status: failed}}
  - {user: Có ai ở đó không, model: [{primary: null, fail: misconfigured}], expect: {status: failed}}
  - {user: Giúp tôi với, model: [{primary: null, fail: misconfigured}], expect: {status: with_human}}
finally:
  tickets: [{description: {contains: Tôi cần giúp đỡ}}]

about: A report is told indirectly and added to, and then goes to the confidential team.
config: {teams: {it: {}, hr: {confidential: true}}}
turns:
  - user: my team lead rubs my shoulders whenever he walks past my desk
    expect: {status: needs_confirmation, reply: Only you and the HR team}
  - user: since about March
    expect: {status: needs_confirmation, reply: [rubs my shoulders, since about March]}
  - user: ok
    expect: {status: with_human}
finally: {tickets: [{team: hr, content: A sensitive report, description: {contains: rubs my shoulders}}]}

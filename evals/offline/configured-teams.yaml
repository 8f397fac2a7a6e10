about: A panel gives the one answer it has, or hands over if its figures differ. A pipeline passes its output on.
config:
  agents:
    north: {description: "The northern warehouse's rules.", documents: north, routable: false}
    south: {description: "The southern warehouse's rules.", documents: south, routable: false}
    editor: {description: Shortens a text., routable: false}
    warehouses:
      description: "Warehouse rules: pallets and forklifts."
      examples: [how high may pallets be stacked, who may drive a forklift]
      panel: [north, south]
    spills: {description: Chemical spills., examples: [there is a spill in the aisle, acid spill], pipeline: [north, editor, ticket]}
documents:
  north/pallets.md: Pallets may be stacked 3 high.
  south/pallets.md: Pallets may be stacked 5 high.
  north/spills.md: Cover a spill with sand.
  south/forklifts.md: Only licensed staff may drive a forklift.
turns:
  - user: can I drive the forklift?
    expect: {citations: [south/forklifts.md], not_in_reply: do not answer}
  - user: how high can pallets be stacked?
    conversation: second
    expect: {status: with_human}
  - user: we have a spill
    conversation: third
    expect: {reply: "Description: We have a spill", pending: [{arguments: {description: {contains: with sand}}}]}
finally: {tickets: [{priority: high}]}

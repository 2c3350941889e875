"""Plug-ins: the rules and bounds that users write.

- `loader` runs a plug-in's file, and `installed` finds the plug-ins that are packages.
- The decorators in `rules` and `bounds` put a user's function in the `registry`, after the checks
  in `registration`. A rule sees the schedule so far through `shop_view`, and `variables` turns
  the values that it attaches to a step into text.
- `errors` gives a failure its place in the user's file.
- The app registers the proxies of `remote`, which run the real code in workers. Hunts and studies
  send the code to their workers in a `bundle`, which uses `pickling`.

The dispatching rules and the bound check look in the registry after their own tables, so this
package imports neither.
"""

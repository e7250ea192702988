/** What the name of a parameter says. It is the weakest evidence. */

const GENERIC =
  /^_*([a-lo-rt-z]|(new_|old_|default_)?(val|value|obj|object|item|elem|element|entry)|data|arg|other|default|result|thing|instance)?\d?$/;

/** A name that one project gives to values of any type. */
export function isGenericName(name: string): boolean {
  return GENERIC.test(name);
}

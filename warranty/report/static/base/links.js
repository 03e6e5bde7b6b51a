// Every page has an address after the "#", such as #product=Pump&component=seal&tab=statistics.

function addressOf(place) {
  const given = Object.entries(place).filter(([, value]) => value != null);
  return `#${new URLSearchParams(given)}`;
}

const currentPlace = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
const link = (place, ...content) => element("a", { href: addressOf(place) }, content);

// Inputs that name no product have one called "default", which goes by the project's title.
const productName = (name) => (name === "default" ? report.title : name);
const productLink = (name) => link({ product: name }, productName(name));

function componentLink(name, { product }, tab) {
  if (name == null) return "Whole product";
  return componentByKey.has(keyOf(product, name)) ? link({ product, component: name, tab }, name) : name;
}

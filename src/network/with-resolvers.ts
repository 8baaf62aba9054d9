// libp2p's dependencies call Promise.withResolvers, which Node 20 lacks. Import this before any of them.
if (!('withResolvers' in Promise)) {
  Object.defineProperty(Promise, 'withResolvers', {
    configurable: true,
    writable: true,
    value() {
      let settlers = {};
      const promise = new Promise((resolve, reject) => (settlers = { resolve, reject }));
      return { promise, ...settlers };
    },
  });
}

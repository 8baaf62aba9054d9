// Given to a process with --import: libsodium's binary fails to load, as it does on a glibc older than 2.33.
const dlopen = process.dlopen.bind(process);

process.dlopen = (module, file, ...flags) => {
  if (file.includes('sodium')) throw new Error("/lib64/libc.so.6: version `GLIBC_2.33' not found");
  return dlopen(module, file, ...flags);
};

"""Background work in threads and processes. All of it stops by one signal, a `Cancellation`."""

"""What long jobs need from the machine: threads, memory and a progress display."""

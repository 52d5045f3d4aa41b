package memory

import "golang.org/x/sys/unix"

// adviseHugePages takes a large allocation, which Go starts on a page. A kernel that refuses just keeps to small pages.
func adviseHugePages(region []byte) { _ = unix.Madvise(region, unix.MADV_HUGEPAGE) }

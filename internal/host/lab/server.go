package lab

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// Server says how to serve a working folder.
type Server struct {
	Dir string
	// Port is 0 for 8888, or for any free port if that is taken.
	Port    int
	Browser bool
	// Ready receives the address, with its token, once the server listens, and the
	// file that holds the messages of the server and its kernels.
	Ready func(url, log string)
}

const loopback = "127.0.0.1"

func freePort(wanted int) (int, error) {
	listen := func(port int) (net.Listener, error) {
		return net.Listen("tcp", net.JoinHostPort(loopback, strconv.Itoa(port)))
	}
	listener, err := listen(cmp.Or(wanted, 8888))
	if err != nil && wanted == 0 {
		listener, err = listen(0)
	}
	if err != nil {
		return 0, fmt.Errorf("%w; choose another --port", err)
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}

// Serve runs JupyterLab on the loopback address, behind a new token, until it
// is shut down or ctx ends.
func (l *Lab) Serve(ctx context.Context, s Server) error {
	port, err := freePort(s.Port)
	if err != nil {
		return err
	}
	dir, err := filepath.Abs(s.Dir)
	if err != nil {
		return err
	}
	log, err := os.OpenFile(filepath.Join(l.DataDir, fmt.Sprintf("server-%d.log", port)), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	defer log.Close()
	token := rand.Text()
	server := exec.CommandContext(ctx, l.jupyter, "--config="+filepath.Join(l.DataDir, configName), "--ServerApp.root_dir="+dir,
		"--ServerApp.ip="+loopback, "--ServerApp.port="+strconv.Itoa(port), "--ServerApp.port_retries=0",
		"--ServerApp.base_url=/", "-y")
	if !s.Browser {
		server.Args = append(server.Args, "--no-browser")
	}
	if os.Geteuid() == 0 {
		server.Args = append(server.Args, "--allow-root")
	}
	server.Dir, server.Stdout, server.Stderr = dir, log, log
	server.Env = append(server.Environ(), "CCNB_LAB_TOKEN="+token)
	for _, name := range []string{"JUPYTER_PATH", "JUPYTER_CONFIG_PATH"} {
		server.Env = append(server.Env, name+"="+strings.TrimSuffix(l.DataDir+":"+os.Getenv(name), ":"))
	}
	// Kernels start in their notebook's folder, where a relative path would mean another place.
	for _, name := range []string{"CCNB_CACHE", "CCNB_DATA", "CCNB_HIGHS", "CCNB_RESULTS"} {
		if path, err := filepath.Abs(os.Getenv(name)); err == nil && os.Getenv(name) != "" {
			server.Env = append(server.Env, name+"="+path)
		}
	}
	// SIGTERM lets it shut its kernels down.
	server.Cancel = func() error { return server.Process.Signal(syscall.SIGTERM) }
	server.WaitDelay = 20 * time.Second
	if err := server.Start(); err != nil {
		return err
	}
	ended := make(chan error, 1)
	go func() { ended <- server.Wait() }()
	address := net.JoinHostPort(loopback, strconv.Itoa(port))
	for poll := time.Tick(100 * time.Millisecond); ; {
		select {
		case err := <-ended:
			if err != nil && ctx.Err() == nil {
				messages, _ := os.ReadFile(log.Name()) // the status is of use without them
				return fmt.Errorf("JupyterLab stopped; its messages are in %s: %w", log.Name(), withLastLines(err, messages))
			}
			return nil
		case <-poll:
			if connection, err := net.DialTimeout("tcp", address, time.Second); err == nil {
				_, poll = connection.Close(), nil
				s.Ready("http://"+address+"/lab?token="+token, log.Name())
			}
		}
	}
}

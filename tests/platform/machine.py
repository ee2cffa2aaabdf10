# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Boots Debian's kernel in QEMU, with a display and no 3D hardware.

The guest sees this machine's files, read-only, and has no network."""

import re
import shlex
import shutil
import socket
import subprocess
import tempfile
import threading
from pathlib import Path

from tests import drivers

MODULES = ['virtio_pci', '9pnet_virtio', '9p', 'virtio-gpu']
LIFETIME_SECONDS = 1200
PROMPT = r'\[status (\d+)\]'

INIT = """\
#!/busybox sh
for module in /modules/*; do /busybox insmod $module; done
/busybox mkdir /host
/busybox mount -t 9p -o trans=virtio,ro,cache=loose,msize=512000 host /host
/busybox mount -t devtmpfs dev /host/dev
/busybox mount -t proc proc /host/proc
/busybox mount -t sysfs sys /host/sys
/busybox stty -echo
status=0
while echo "[status $status]" && read -r line; do
   /busybox chroot /host /bin/sh -c "$line"
   status=$?
done
"""


def kernel_tree() -> Path:
    """The current kernel package, unpacked in the cache."""
    depends = subprocess.check_output(
        ['apt-cache', 'depends', 'linux-image-amd64'], text=True)
    package = re.findall(r'Depends: (linux-image-\S+)', depends)[0]
    tree = drivers.CACHE / 'kernels' / package
    if not tree.is_dir():
        tree.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=tree.parent) as work:
            subprocess.run(['apt-get', 'download', package], cwd=work,
                           check=True)
            subprocess.run(['dpkg-deb', '-x', *Path(work).glob('*.deb'),
                            'tree'], cwd=work, check=True)
            Path(work, 'tree').rename(tree)
    return tree


def load_order(modules: Path, names: list[str]) -> list[Path]:
    order: list[Path] = []
    for name in names:
        path, = modules.rglob(re.sub('[-_]', '[-_]', name) + '.ko')
        depends = subprocess.check_output(
            ['/sbin/modinfo', '--field=depends', path], text=True)
        order += [*load_order(modules, re.findall(r'[\w-]+', depends)), path]
    return list(dict.fromkeys(order))


def write_initrd(tree: Path, directory: Path) -> Path:
    root = directory / 'root'
    (root / 'modules').mkdir(parents=True)
    for index, path in enumerate(load_order(tree / 'lib/modules', MODULES)):
        shutil.copy(path, root / f'modules/{index:02}-{path.name}')
    shutil.copy(drivers.require('busybox', 'busybox-static'), root)
    (root / 'init').write_text(INIT)
    (root / 'init').chmod(0o755)

    names = ''.join(f'{path.relative_to(root)}\n' for path in root.rglob('*'))
    subprocess.run(['cpio', '--quiet', '-o', '-Hnewc', '-O../initrd'],
                   input=names, text=True, cwd=root, check=True)
    return directory / 'initrd'


class Machine:
    def __init__(self, directory: Path, width: int, height: int) -> None:
        tree = kernel_tree()
        self._directory = directory
        self._qemu = subprocess.Popen(
            [drivers.require('qemu-system-x86_64', 'qemu-system-x86'),
             '-nodefaults', '-no-reboot', '-cpu', 'max', '-m', '1G',
             '-display', 'none', '-serial', 'stdio',
             '-monitor', 'unix:monitor,server,nowait',
             '-device', f'virtio-gpu-pci,xres={width},yres={height}',
             '-virtfs', 'local,path=/,mount_tag=host,security_model=none,'
             'readonly=on,multidevs=remap',
             '-kernel', *tree.glob('boot/vmlinuz-*'),
             '-initrd', write_initrd(tree, directory),
             '-append', 'console=ttyS0 quiet panic=-1'],
            cwd=directory, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            text=True, errors='replace')
        self._timer = threading.Timer(LIFETIME_SECONDS, self._qemu.kill)
        self._timer.daemon = True
        self._timer.start()
        self.finish()

    def stop(self) -> None:
        self._timer.cancel()
        self._qemu.kill()
        self._qemu.communicate()

    def type(self, line: str) -> None:
        print(line, file=self._qemu.stdin, flush=True)

    def start(self, *command: str | Path) -> None:
        self.type(shlex.join(map(str, command)))

    def read_until(self, marker: str) -> str:
        """Reads to the marker, or to the end of the command."""
        text = ''
        for line in self._qemu.stdout or ():
            text += line
            if re.search(f'{marker}|{PROMPT}', line):
                return text
        raise AssertionError(f'the machine stopped:\n{text}')

    def finish(self) -> None:
        text = self.read_until(PROMPT)
        if re.findall(PROMPT, text) != ['0']:
            raise AssertionError(text)

    def screen_dump(self) -> Path:
        with socket.socket(socket.AF_UNIX) as monitor:
            monitor.connect(str(self._directory / 'monitor'))
            monitor.sendall(b'screendump screen.ppm\n')
            replies = b''
            while replies.count(b'(qemu)') < 2 and (more := monitor.recv(4096)):
                replies += more
        return self._directory / 'screen.ppm'

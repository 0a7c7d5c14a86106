<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-jointenrich">
    <comment>JointEnrich project</comment>
    <icon name="jointenrich"/>
    <glob pattern="*.jointenrich"/>
  </mime-type>
</mime-info>

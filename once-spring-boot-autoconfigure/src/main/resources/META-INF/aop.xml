<?xml version="1.0" encoding="UTF-8"?>
<aspectj>
  <aspects>
    <aspect name="dev.once.spring.weaving.OnceAspect"/>
    <aspect name="dev.once.security.SecurityPrecedence"/>
  </aspects>
</aspectj>
